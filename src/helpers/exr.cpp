// blendrender-exr, which reads and writes OpenEXR. Apart, its libraries slow no other start.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <ImfThreading.h>

#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "confined.hpp"
#include "exr_protocol.h"

namespace {

const char *const NAMES[] = {"R", "G", "B", "A"};

void require(bool ok, const char *otherwise) {
    if (!ok) {
        throw std::runtime_error(otherwise);
    }
}

Imf::Slice slice_of(std::vector<float> &pixels, int channel, const Imath::Box2i &window) {
    return Imf::Slice::Make(Imf::FLOAT, pixels.data() + channel, window, 4 * sizeof(float), 0, 1, 1,
                            channel == 3 ? 1 : 0);
}

bool has(const Imf::ChannelList &channels, const std::string &name) {
    return channels.findChannel(name) != nullptr;
}

// The layer whose colour is read: the unnamed one, or else the first.
std::string layer_of(const Imf::ChannelList &channels) {
    for (auto at = channels.begin(); !has(channels, "R") && at != channels.end(); ++at) {
        const std::string name = at.name();
        if (name.size() > 2 && name.compare(name.size() - 2, 2, ".R") == 0) {
            return name.substr(0, name.size() - 1);
        }
    }
    return "";
}

void decode(const ExrRequest &request, std::vector<float> &pixels) {
    std::string bytes(request.size, '\0');
    require(receive(bytes.data(), bytes.size()), "the request is cut short");
    Imf::StdISStream stream;
    stream.str(bytes);
    Imf::InputFile file(stream);
    const Imath::Box2i window = file.header().dataWindow();
    require(window.size() == Imath::V2i(request.width - 1, request.height - 1), "it has two sizes");
    const Imf::ChannelList &channels = file.header().channels();
    require(channels.begin() != channels.end(), "it has no channels");
    require(!has(channels, "RY"), "luminance with chroma is not read; save it as RGB");
    const std::string layer = layer_of(channels);
    const bool is_grey = !has(channels, layer + "R") && !has(channels, "G") && !has(channels, "B");
    Imf::FrameBuffer frame;
    for (int channel = 0; channel < 4; channel++) {
        frame.insert(layer + NAMES[channel], slice_of(pixels, channel, window));
    }
    if (is_grey) {
        frame.insert(has(channels, "Y") ? "Y" : channels.begin().name(),
                     slice_of(pixels, 0, window));
        frame.insert("R",
                     slice_of(pixels, 1, window)); // else its zeros would fill the grey's place
    }
    file.setFrameBuffer(frame);
    file.readPixels(window.min.y, window.max.y);
    for (size_t i = 0; is_grey && i < pixels.size(); i += 4) {
        pixels[i + 1] = pixels[i + 2] = pixels[i];
    }
    send(pixels.data(), pixels.size());
}

void encode(const ExrRequest &request, std::vector<float> &pixels) {
    require(receive(pixels.data(), pixels.size()), "the request is cut short");
    Imf::Header header(request.width, request.height);
    Imf::FrameBuffer frame;
    for (int channel = 0; channel < std::min(request.channels, 4); channel++) {
        header.channels().insert(NAMES[channel], Imf::Channel(Imf::FLOAT));
        frame.insert(NAMES[channel], slice_of(pixels, channel, header.dataWindow()));
    }
    Imf::StdOSStream stream;
    {
        Imf::OutputFile file(stream, header);
        file.setFrameBuffer(frame);
        file.writePixels(request.height);
    }
    const std::string bytes = stream.str();
    send(bytes.data(), bytes.size());
}

} // namespace

int main() {
    ExrRequest request{};
    if (!confine(8) || !receive(&request, 1)) {
        return 1;
    }
    try {
        Imf::setGlobalThreadCount(
            static_cast<int>(std::min(std::thread::hardware_concurrency(), 4U)));
        std::vector<float> pixels(4 * static_cast<size_t>(request.width) *
                                  static_cast<size_t>(request.height));
        (request.size > 0 ? decode : encode)(request, pixels);
        std::putchar(EXR_SUCCEEDED);
    } catch (const std::exception &problem) {
        std::printf("%.300s%c", problem.what(), EXR_FAILED);
    }
    return 0;
}
