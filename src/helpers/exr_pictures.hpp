// Divides all that an EXR holds into pictures of up to four channels.
#pragma once

#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfTiledInputPart.h>

#include <array>
#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "exr_protocol.h"

struct Layer {
    std::string name;
    std::array<std::string, 4> channels; // for red, green, blue and alpha; empty where it has none
    bool is_integer = false;             // its one channel has 32 bits, which no float holds
};

struct Picture {
    Layer layer;
    int part;
    Imath::V2i level;
    Imath::Box2i window; // that is shown; outside the data it is 0
};

inline void require(bool ok, const char *otherwise) {
    if (!ok) {
        throw std::runtime_error(otherwise);
    }
}

inline std::string if_there(const Imf::ChannelList &channels, const std::string &name) {
    return channels.findChannel(name) != nullptr ? name : "";
}

// `prefix` is empty, or ends with a dot.
inline Layer color_layer(const Imf::ChannelList &channels, const std::string &prefix) {
    Layer layer{prefix.empty() ? "the unnamed layer"
                               : "layer '" + prefix.substr(0, prefix.size() - 1) + "'",
                {}};
    for (size_t i = 0; i < 4; i++) {
        layer.channels.at(i) = if_there(channels, prefix + "RGBA"[i]);
    }
    return layer;
}

inline std::string prefix_of(const std::string &channel) {
    return channel.substr(0, channel.rfind('.') + 1);
}

// How well the layer of a red channel serves as the main picture. Blender calls its own Combined.
inline int rank_of(const std::string &channel, int part) {
    const std::string prefix = "." + prefix_of(channel);
    const std::string combined = ".Combined.";
    if (channel != prefix_of(channel) + "R") {
        return 0;
    }
    if (prefix.size() >= combined.size() &&
        prefix.substr(prefix.size() - combined.size()) == combined) {
        return 2;
    }
    return part > 0 ? 0 : prefix == "." ? 3 : 1;
}

// Where no layer has red. Alpha alone is white, premultiplied.
inline Layer grey_layer(const Imf::ChannelList &channels) {
    require(channels.begin() != channels.end(), "it has no channels");
    require(if_there(channels, "RY").empty(), "luminance with chroma is not read; save it as RGB");
    Layer layer = color_layer(channels, "");
    if (layer.channels[1].empty() && layer.channels[2].empty()) {
        std::string grey = if_there(channels, "Y");
        for (auto at = channels.begin(); grey.empty() && at != channels.end(); ++at) {
            grey = at.name() == layer.channels[3] ? "" : at.name();
        }
        layer.channels[0] = layer.channels[1] = layer.channels[2] = grey.empty() ? "A" : grey;
    }
    return layer;
}

inline Picture main_picture(const Imf::MultiPartInputFile &file) {
    Picture best{{}, 0, {0, 0}, file.header(0).displayWindow()};
    int best_rank = 0;
    for (int part = 0; part < file.parts(); part++) {
        const Imf::ChannelList &channels = file.header(part).channels();
        for (auto at = channels.begin(); at != channels.end(); ++at) {
            if (rank_of(at.name(), part) > best_rank) {
                best_rank = rank_of(at.name(), part);
                best.part = part;
                best.layer = color_layer(channels, prefix_of(at.name()));
            }
        }
    }
    best.layer = best_rank > 0 ? best.layer : grey_layer(file.header(0).channels());
    best.layer.name = "";
    return best;
}

// Adds those of a part that are not in `layers` yet.
inline void add_layers(const Imf::ChannelList &channels, std::vector<Layer> &layers) {
    std::set<std::string> taken;
    for (const Layer &layer : layers) {
        taken.insert(layer.channels.begin(), layer.channels.end());
    }
    for (auto at = channels.begin(); at != channels.end(); ++at) {
        const std::string name = at.name();
        const Layer color = color_layer(channels, prefix_of(name));
        const bool is_integer = at.channel().type == Imf::UINT;
        const bool is_color = std::count(color.channels.begin(), color.channels.end(), name) > 0;
        if (is_integer || (taken.count(name) == 0 && !is_color)) {
            layers.push_back({"channel '" + name + "'", {name, name, name, ""}, is_integer});
        } else if (taken.count(name) == 0) {
            layers.push_back(color);
            taken.insert(color.channels.begin(), color.channels.end());
        }
    }
}

// The windows of a part that its display window does not show, each with words for it.
inline std::vector<Picture> further_windows(Imf::MultiPartInputFile &file, int part) {
    const Imf::Header &header = file.header(part);
    const Imath::Box2i data = header.dataWindow();
    std::vector<Picture> windows;
    if (!header.displayWindow().intersects(data.min) ||
        !header.displayWindow().intersects(data.max)) {
        const std::string place = std::to_string(data.min.x) + "," + std::to_string(data.min.y);
        windows.push_back({{"the data window at " + place, {}}, part, {0, 0}, data});
    }
    if (header.hasTileDescription() && header.tileDescription().mode != Imf::ONE_LEVEL) {
        const Imf::TiledInputPart tiles(file, part);
        for (int i = 1; i < tiles.numXLevels() * tiles.numYLevels(); i++) {
            const Imath::V2i level(i % tiles.numXLevels(), i / tiles.numXLevels());
            if (tiles.isValidLevel(level.x, level.y)) {
                windows.push_back(
                    {{"level " + std::to_string(level.x) + "," + std::to_string(level.y), {}},
                     part,
                     level,
                     tiles.dataWindowForLevel(level.x, level.y)});
            }
        }
    }
    return windows;
}

inline std::string within(const std::string &inner, const std::string &outer) {
    return inner.empty() || outer.empty() ? inner + outer : inner + " of " + outer;
}

// The main one comes first. Deep parts are left to the caller, who compares their bytes.
inline std::vector<Picture> list_pictures(Imf::MultiPartInputFile &file) {
    std::vector<Picture> pictures{main_picture(file)};
    const Picture main = pictures[0];
    for (int part = 0; part < file.parts(); part++) {
        const Imf::Header &header = file.header(part);
        if (header.hasType() && Imf::isDeepData(header.type())) {
            continue;
        }
        std::vector<Layer> layers(part == main.part ? 1 : 0, main.layer);
        add_layers(header.channels(), layers);
        std::vector<Picture> windows = further_windows(file, part);
        windows.insert(windows.begin(), {{}, part, {0, 0}, header.displayWindow()});
        const std::string of_part = part == 0 ? "" : "part " + std::to_string(part);
        for (const Picture &window : windows) {
            for (const Layer &layer : layers) {
                Picture picture{layer, part, window.level, window.window};
                picture.layer.name = within(within(window.layer.name, layer.name), of_part);
                if (!layer.name.empty() || !window.layer.name.empty()) {
                    pictures.push_back(picture);
                }
                if (pictures.size() > EXR_MOST_PICTURES) {
                    return pictures;
                }
            }
        }
    }
    return pictures;
}
