// blendrender-exr, which reads and writes OpenEXR. Apart, its libraries slow no other start.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <ImfThreading.h>

#include <ImfInputPart.h>
#include <cstring>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "confined.hpp"
#include "exr_pictures.hpp"
#include "exr_protocol.h"

namespace {

const char *const NAMES[] = {"R", "G", "B", "A"};

Imf::Slice slice_of(std::vector<float> &pixels, int channel, const Imath::Box2i &window) {
    return Imf::Slice::Make(Imf::FLOAT, pixels.data() + channel, window, 4 * sizeof(float), 0, 1, 1,
                            channel == 3 ? 1 : 0);
}

size_t area_of(const Imath::Box2i &window) {
    const int64_t width = int64_t{window.max.x} - window.min.x + 1;
    const int64_t height = int64_t{window.max.y} - window.min.y + 1;
    require(width <= 2L * EXR_LONGEST_SIDE && height <= 2L * EXR_LONGEST_SIDE &&
                width * height <= EXR_MOST_PIXELS,
            "one of its windows is too large");
    return static_cast<size_t>(width * height);
}

// The channels of some pictures of one part and level, each over the whole data window.
struct Planes {
    Imath::Box2i window;
    std::map<std::string, std::vector<float>> samples;
};

Planes read_planes(Imf::MultiPartInputFile &file, const Picture *first, const Picture *end) {
    const bool is_base = first->level == Imath::V2i(0, 0);
    Planes planes{is_base ? file.header(first->part).dataWindow() : first->window, {}};
    Imf::FrameBuffer frame;
    for (const Picture *picture = first; picture < end; picture++) {
        for (const std::string &name : picture->layer.channels) {
            if (!name.empty() && planes.samples.count(name) == 0) {
                std::vector<float> &plane = planes.samples[name];
                plane.resize(area_of(planes.window));
                frame.insert(name,
                             Imf::Slice::Make(picture->layer.is_integer ? Imf::UINT : Imf::FLOAT,
                                              plane.data(), planes.window, sizeof(float)));
            }
        }
    }
    if (is_base) {
        Imf::InputPart part(file, first->part);
        part.setFrameBuffer(frame);
        part.readPixels(planes.window.min.y, planes.window.max.y);
    } else {
        Imf::TiledInputPart part(file, first->part);
        part.setFrameBuffer(frame);
        part.readTiles(0, part.numXTiles(first->level.x) - 1, 0, part.numYTiles(first->level.y) - 1,
                       first->level.x, first->level.y);
    }
    return planes;
}

// An integer's low half goes to red, and its high half to green and blue.
float half_of(const float *integer, size_t channel) {
    uint32_t bits = 0;
    std::memcpy(&bits, integer, sizeof bits);
    return static_cast<float>(channel == 0 ? bits & 0xFFFFU : bits >> 16U);
}

void send_picture(const Picture &picture, const Planes &planes, size_t count) {
    const Imath::Box2i &shown = picture.window;
    const Imath::Box2i &data = planes.window;
    area_of(shown);
    ExrPicture tail{static_cast<uint32_t>(count), shown.size().x + 1, shown.size().y + 1, {}};
    picture.layer.name.copy(tail.name, sizeof tail.name - 1);
    std::vector<float> row(4 * static_cast<size_t>(tail.width));
    for (int64_t y = shown.min.y; y <= shown.max.y; y++) {
        for (size_t channel = 0; channel < 4; channel++) {
            const auto found = planes.samples.find(picture.layer.channels.at(channel));
            const bool has_plane = found != planes.samples.end();
            const bool has_row = has_plane && y >= data.min.y && y <= data.max.y;
            for (size_t i = channel; i < row.size(); i += 4) {
                row[i] = channel == 3 && !has_plane ? 1 : 0;
            }
            for (int64_t x = std::max(shown.min.x, data.min.x);
                 has_row && x <= std::min(shown.max.x, data.max.x); x++) {
                const float *sample = found->second.data() +
                                      (y - data.min.y) * (data.size().x + 1) + (x - data.min.x);
                row[4 * static_cast<size_t>(x - shown.min.x) + channel] =
                    picture.layer.is_integer ? half_of(sample, channel) : *sample;
            }
        }
        send(row.data(), row.size());
    }
    send(&tail, 1);
}

// A block of the file holds all the channels of its rows, so several pictures are read at once.
void decode(const ExrRequest &request) {
    std::string bytes(request.size, '\0');
    require(receive(bytes.data(), bytes.size()), "the request is cut short");
    Imf::StdISStream stream;
    stream.str(bytes);
    Imf::MultiPartInputFile file(stream);
    const bool only_main = request.spare_pixels == 0;
    const std::vector<Picture> pictures =
        only_main ? std::vector<Picture>{main_picture(file)} : list_pictures(file);
    require(pictures.size() <= EXR_MOST_PICTURES, "it has over 4096 layers, parts and levels");
    const Picture *first = &pictures.at(request.first);
    const Picture *end = first + 1;
    for (size_t pixels = 0; end < pictures.data() + pictures.size() && end->part == first->part &&
                            end->level == first->level && !end->layer.is_integer &&
                            !first->layer.is_integer &&
                            (pixels += area_of(end->window)) <= request.spare_pixels;) {
        end++;
    }
    const Planes planes = read_planes(file, first, end);
    // The last comes first, so that the caller can take each off the end of the answer.
    for (; end > first; end--) {
        send_picture(end[-1], planes, pictures.size());
    }
}

void encode(const ExrRequest &request) {
    std::vector<float> pixels(4 * static_cast<size_t>(request.width) *
                              static_cast<size_t>(request.height));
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
        (request.size > 0 ? decode : encode)(request);
        std::putchar(EXR_SUCCEEDED);
    } catch (const std::exception &problem) {
        std::printf("%.300s%c", problem.what(), EXR_FAILED);
    }
    return 0;
}
