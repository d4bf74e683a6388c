// blendrender-draco. Draco has only a C++ interface, and trusts its input more than we do, so it
// runs in a process of its own, under limits.
#include <draco/compression/decode.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>
#include <vector>

#include "draco_protocol.h"

namespace {

constexpr rlim_t MOST_MEMORY = rlim_t{4} << 30;
constexpr rlim_t MOST_SECONDS = 60;

template <typename Item> bool receive(Item *items, size_t count) {
    return std::fread(items, sizeof(Item), count, stdin) == count;
}

template <typename Item> bool send(const Item *items, size_t count) {
    return std::fwrite(items, sizeof(Item), count, stdout) == count;
}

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

void limit(int resource, rlim_t most) {
    rlimit limits{};
    getrlimit(resource, &limits);
    limits.rlim_cur = std::min(limits.rlim_cur, most);
    setrlimit(resource, &limits);
}

} // namespace

int main() {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    limit(RLIMIT_AS, MOST_MEMORY);
    limit(RLIMIT_FSIZE, MOST_MEMORY);
    limit(RLIMIT_CPU, MOST_SECONDS);
    limit(RLIMIT_CORE, 0);
    if (!send("+", 1) || std::fflush(stdout) != 0) { // as base/child.h asks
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
