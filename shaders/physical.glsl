// The colouring of `light physical`: glTF's material model, lit by the environment and by lamps.
uniform struct Finish { // as in src/model/model.h
    float metal, roughness, is_glossy, normal_scale, occlusion, specular;
    float coat, coat_roughness, coat_normal_scale, sheen_roughness;
    vec3 reflectance, sheen, absorbance;
} given;
uniform sampler2D maps[SLOTS];
uniform mat3x2 map_places[SLOTS];
uniform float node_scale;
uniform mat3 to_node; // by rows; zeros unless the node's scale is uneven
uniform int lamp_count;
// Three for each lamp: its place, and 0 if it has none; the factors for its cone, or the way to it;
// and its intensity, and 1 / range^2.
uniform vec4 lamps[3 * MAX_LAMPS];

vec4 read_map(sampler2D map, mat3x2 place, Uv uv) {
    return textureGrad(map, place * vec3(uv.at, 1.0), mat2(place) * uv.per_x,
                       mat2(place) * uv.per_y);
}

// A macro, since GLSL 3.30 takes only a constant index into samplers. An absent map is white.
#define READ(slot, set) read_map(maps[max(slot, 0)], map_places[max(slot, 0)], surface.uvs[set])
#define MAP(kind) (kind##_SLOT < 0 ? vec4(1.0) : READ(kind##_SLOT, kind##_UVS))

// The material at one point.
struct Layers {
    vec3 base, normal, reflectance, glow;
    float alpha, metal, roughness, specular, occlusion;
    float transmission, thickness;
    vec3 sheen, coat_normal;
    float sheen_roughness, coat, coat_roughness;
    float blur; // the alpha of a lobe as wide as the reflections that one pixel spans
};

vec3 bumped(vec3 normal, vec4 tangent, vec3 texel, float scale) {
    vec3 across = unit(tangent.xyz - normal * dot(normal, tangent.xyz), vec3(0.0));
    vec3 slope = (2.0 * texel - 1.0) * vec3(scale, tangent.w < 0.0 ? -scale : scale, 1.0);
    return unit(mat3(across, cross(normal, across), normal) * slope, normal);
}

void find_normals(Surface surface, vec3 view, inout Layers layers) {
    float side = surface.front ? 1.0 : -1.0;
    vec3 normal = unit(surface.normal, side * view);
    vec3 of_base = bumped(normal, surface.tangent, MAP(NORMAL).rgb, given.normal_scale);
    vec3 of_coat = bumped(normal, surface.tangent, MAP(COAT_NORMAL).rgb, given.coat_normal_scale);
    layers.normal = side * (NORMAL_SLOT >= 0 ? of_base : normal);
    layers.coat_normal = side * (COAT_NORMAL_SLOT >= 0 ? of_coat : normal);
    layers.blur = min(0.5 * max(length(surface.normal_per_x), length(surface.normal_per_y)), 0.1);
}

Layers find_layers(Surface surface, vec3 view) {
    Layers layers;
    vec4 texel = MAP(COLOR), specular = MAP(SPECULAR_COLOR);
    if (DEFRINGE != 0) {
        texel.rgb = texel.a > 0.0 ? min(texel.rgb / texel.a, 1.0) : vec3(0.0);
    }
    // A pixel's centre may lie outside a small triangle that covers one of its samples.
    vec4 color = clamp(surface.color * texel, 0.0, 1.0);
    layers.base = in_linear_light(color.rgb);
    layers.alpha = color.a * (TRANSMITS != 0 ? 1.0 : MAP(AMOUNT).r);
    layers.glow = emission * MAP(EMISSION).rgb;
    layers.metal = given.metal * MAP(METAL).b;
    float rough = given.roughness * MAP(ROUGHNESS).g, glossy = given.roughness * specular.a;
    layers.roughness = clamp(given.is_glossy > 0.0 ? 1.0 - glossy : rough, 0.0, 1.0);
    layers.specular = given.specular * MAP(SPECULAR).a;
    layers.reflectance = min(given.reflectance * specular.rgb, 1.0) * layers.specular;
    layers.occlusion = mix(1.0, MAP(OCCLUSION).r, given.occlusion);
    layers.transmission = TRANSMITS != 0 ? transmission * MAP(AMOUNT).r : 0.0;
    float shrink = length(view * to_node);
    float thickness = (shrink > 0.0 ? 1.0 / shrink : node_scale) * MAP(THICKNESS).g;
    layers.thickness = surface.front ? thickness : 0.0;
    layers.sheen = given.sheen * MAP(SHEEN).rgb;
    layers.sheen_roughness = given.sheen_roughness * MAP(SHEEN_ROUGHNESS).a;
    layers.coat = given.coat * MAP(COAT).r;
    layers.coat_roughness = given.coat_roughness * MAP(COAT_ROUGHNESS).g;
    find_normals(surface, view, layers);
    return layers;
}

// What the layers under the coat give back of one lamp.
vec3 shine_on_base(Layers layers, vec3 view, vec3 light, vec3 halfway, float under_sheen) {
    float lit = max(dot(layers.normal, light), 0.0);
    float weight = fresnel_weight(abs(dot(view, halfway)));
    vec3 fresnel = mix(layers.reflectance, vec3(layers.specular), weight);
    float entering = (1.0 - layers.metal) * (1.0 - layers.transmission) * (1.0 - largest(fresnel));
    float lobe = specular_lobe(layers.normal, view, light, halfway, layers.roughness);
    vec3 back = layers.base * (entering * lit / PI) +
                mix(fresnel, mix(layers.base, vec3(1.0), weight), layers.metal) * lobe;
#if HAS_SHEEN
    back *= min(under_sheen, 1.0 - largest(layers.sheen) * albedos(lit, layers.sheen_roughness).z);
    back += layers.sheen * sheen_lobe(lit, abs(dot(layers.normal, view)),
                                      dot(layers.normal, halfway), layers.sheen_roughness);
#endif
    return back;
}

// As KHR_lights_punctual recommends.
vec3 shine_lamps(Layers layers, vec3 position, vec3 view, float under_sheen, float coat) {
    vec3 sum = vec3(0.0);
    for (int i = 0; i < lamp_count; i++) {
        vec4 place = lamps[3 * i], cone = lamps[3 * i + 1], power = lamps[3 * i + 2];
        vec3 way = place.w > 0.0 ? place.xyz - position : cone.xyz;
        float squared = max(dot(way, way), 1e-20);
        vec3 light = way / sqrt(squared);
        vec3 halfway = unit(light + view, layers.normal);
        float within = clamp(dot(cone.xyz, light) + cone.w, 0.0, 1.0);
        float reach = clamp(1.0 - (squared * power.w) * (squared * power.w), 0.0, 1.0);
        vec3 back = shine_on_base(layers, view, light, halfway, under_sheen);
#if HAS_COAT
        float lobe = specular_lobe(layers.coat_normal, view, light, halfway, layers.coat_roughness);
        back = mix(back, vec3(lobe), coat);
#endif
        sum += back * power.rgb * (within * within * reach / squared);
    }
    return sum;
}

// Gives the light that leaves the surface, and the share of what is behind that it lets through.
vec3 shine(Layers layers, vec3 position, vec3 view, vec3 arriving, out vec3 through) {
    float seen = abs(dot(layers.normal, view));
    vec2 albedo = albedos(seen, layers.roughness).xy;
    vec3 of_dielectric = layers.reflectance * albedo.x + layers.specular * albedo.y;
    vec3 of_metal = layers.base * albedo.x + albedo.y;
    vec3 more = scattered_again(layers.reflectance, layers.specular, of_dielectric, albedo);
    vec3 entering = layers.base * ((1.0 - layers.metal) * (1.0 - largest(of_dielectric + more)));
    vec3 spread = mix(more, scattered_again(layers.base, 1.0, of_metal, albedo), layers.metal) +
                  entering * (1.0 - layers.transmission);
    vec3 around = irradiance(layers.normal);
    vec3 mirrored = reflection(layers.normal, view, layers.roughness, layers.blur);
    vec3 light = mix(of_dielectric, of_metal, layers.metal) * mirrored + spread * around;
    float under_sheen = 1.0, coat = 0.0;
#if HAS_SHEEN
    vec3 sheen = layers.sheen * albedos(seen, layers.sheen_roughness).z;
    under_sheen = 1.0 - largest(sheen);
    light = light * under_sheen + sheen * around;
#endif
#if HAS_COAT
    coat = layers.coat * mix(0.04, 1.0, fresnel_weight(abs(dot(layers.coat_normal, view))));
    mirrored = reflection(layers.coat_normal, view, layers.coat_roughness, layers.blur);
    light = mix(light, mirrored, coat);
#endif
    light = light * layers.occlusion * arriving + layers.glow * (1.0 - coat);
#if HAS_LAMPS
    light += shine_lamps(layers, position, view, under_sheen, coat) * arriving;
#endif
    through = entering * exp(-given.absorbance * layers.thickness) *
              (layers.transmission * under_sheen * (1.0 - coat));
    return light;
}

Coloring color_surface(Surface surface) {
    vec3 view = way_to_eye();
    Layers layers = find_layers(surface, view);
    vec3 through;
    vec3 light = tone_mapped(shine(layers, surface.position, view, light_share(surface), through));
    if (CUTOFF != 0 && layers.alpha < cutoff) {
        reject(FATE_CUTOFF);
    }
    vec3 color = in_blend_space(light);
    if (TRANSMITS != 0 && ENCODE != 0) {
        // Encoded values do not add as light does. This is right over black and over white.
        through = in_blend_space(light + through) - color;
    }
    return Coloring(vec4(color, max(layers.alpha, solid) * tint.a), surface.source1, through);
}
