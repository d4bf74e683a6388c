// blendrender-draco, which decodes meshes.
#include <draco/compression/decode.h>

#include <vector>

#include "confined.hpp"
#include "draco_protocol.h"

namespace {

bool send_attribute(draco::Mesh &mesh, uint32_t id) {
    const int32_t index = mesh.GetAttributeIdByUniqueId(id);
    if (index < 0) {
        return false;
    }
    draco::PointAttribute &attribute = *mesh.attribute(index);
    attribute.set_normalized(false); // the glTF accessor has the last word on that
    const DracoAttribute header{attribute.num_components(),
                                draco::IsDataTypeIntegral(attribute.data_type()) ? 1U : 0U};
    std::vector<float> values(size_t{mesh.num_points()} * header.width);
    for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
        if (!attribute.ConvertValue(attribute.mapped_index(point),
                                    values.data() + size_t{point.value()} * header.width)) {
            return false;
        }
    }
    return send(&header, 1) && send(values.data(), values.size());
}

bool answer(const DracoRequest &request) {
    std::vector<uint32_t> ids(request.attribute_count);
    std::vector<char> bytes(request.size);
    if (!receive(ids.data(), ids.size()) || !receive(bytes.data(), bytes.size())) {
        return false;
    }
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok()) {
        return false;
    }
    draco::Mesh &mesh = *decoded.value();
    const DracoAnswer header{mesh.num_faces(), mesh.num_points()};
    bool ok = send(&header, 1);
    for (draco::FaceIndex face(0); ok && face < mesh.num_faces(); ++face) {
        ok = send(mesh.face(face).data(), 3);
    }
    for (const uint32_t id : ids) {
        ok = ok && send_attribute(mesh, id);
    }
    return ok && std::fflush(stdout) == 0;
}

} // namespace

int main() {
    if (!confine(4)) {
        return 1;
    }
    try {
        for (DracoRequest request{}; receive(&request, 1);) {
            if (!answer(request)) {
                return 1;
            }
        }
    } catch (const std::exception &) {
        return 1;
    }
    return 0;
}
