// The colouring of `light physical`: glTF's material model, lit by the environment and the model's lamps.
uniform mat3 rays; // from a pixel to its direction
uniform mat3x2 map_places[MOST_MAPS];
uniform float node_scale;
uniform mat3 to_node; // zeros, unless the node's scale is uneven
uniform int lamp_count;
// For each: its place, and 0 if it has none; the factors for its cone, or the way to it; its intensity, and 1 / range^2.
uniform vec4 lamps[3 * MAX_LAMPS];

#define DECLARE_MAP(slot, uv) uniform sampler2D map##slot;
SLOTS(DECLARE_MAP)

#define READ_MAP(slot, uv) vec4 texel##slot = textureGrad(map##slot, map_places[slot] * vec3(surface.uv, 1.0), \
    mat2(map_places[slot]) * surface.uv##_per_x, mat2(map_places[slot]) * surface.uv##_per_y);

// The material at one point.
struct Layers {
    vec3 base, normal, reflectance, glow;
    float alpha, metal, roughness, specular, occlusion;
    float transmission, thickness;
    vec3 sheen, coat_normal;
    float sheen_roughness, coat, coat_roughness;
    float blur; // the alpha of a lobe as wide as the reflections that one pixel spans
};

vec3 unit(vec3 vector, vec3 otherwise) {
    float squared = dot(vector, vector);
    return squared > 1e-30 && squared < 1e30 ? vector / sqrt(squared) : otherwise;
}

vec3 bumped(vec3 normal, vec4 tangent, vec3 texel, float scale) {
    vec3 across = unit(tangent.xyz - normal * dot(normal, tangent.xyz), vec3(0.0));
    vec3 slope = (2.0 * texel - 1.0) * vec3(scale, tangent.w < 0.0 ? -scale : scale, 1.0);
    return unit(mat3(across, cross(normal, across), normal) * slope, normal);
}

Layers find_layers(Surface surface, vec3 view) {
    SLOTS(READ_MAP)
    Layers layers;
    vec4 texel = COLOR_TEXEL;
#if DEFRINGE
    texel.rgb = texel.a > 0.0 ? min(texel.rgb / texel.a, 1.0) : vec3(0.0);
#endif
    // A pixel's centre may lie outside a small triangle that covers one of its samples.
    vec4 color = clamp(surface.color * texel, 0.0, 1.0);
    layers.base = in_linear_light(color.rgb);
    layers.alpha = color.a * (TRANSMITS != 0 ? 1.0 : AMOUNT_TEXEL.r);
    layers.glow = emission * EMISSION_TEXEL.rgb;
    layers.metal = given_metal * METAL_TEXEL.b;
    layers.roughness = clamp(given_is_glossy > 0.0 ? 1.0 - given_roughness * SPECULAR_COLOR_TEXEL.a : given_roughness * ROUGHNESS_TEXEL.g, 0.0, 1.0);
    layers.specular = given_specular * SPECULAR_TEXEL.a;
    layers.reflectance = min(given_reflectance * SPECULAR_COLOR_TEXEL.rgb, 1.0) * layers.specular;
    layers.occlusion = mix(1.0, OCCLUSION_TEXEL.r, given_occlusion);
    layers.transmission = TRANSMITS != 0 ? transmission * AMOUNT_TEXEL.r : 0.0;
    float shrink = length(to_node * view);
    layers.thickness = surface.front ? (shrink > 0.0 ? 1.0 / shrink : node_scale) * THICKNESS_TEXEL.g : 0.0;
    layers.sheen = given_sheen * SHEEN_TEXEL.rgb;
    layers.sheen_roughness = given_sheen_roughness * SHEEN_ROUGHNESS_TEXEL.a;
    layers.coat = given_coat * COAT_TEXEL.r;
    layers.coat_roughness = given_coat_roughness * COAT_ROUGHNESS_TEXEL.g;

    float side = surface.front ? 1.0 : -1.0;
    vec3 normal = unit(surface.normal, side * view);
    layers.normal = side * (HAS_NORMAL_MAP != 0 ? bumped(normal, surface.tangent, NORMAL_TEXEL.rgb, given_normal_scale) : normal);
    layers.coat_normal = side * (HAS_COAT_NORMAL_MAP != 0 ? bumped(normal, surface.tangent, COAT_NORMAL_TEXEL.rgb, given_coat_normal_scale) : normal);
    layers.blur = min(0.5 * max(length(surface.normal_per_x), length(surface.normal_per_y)), 0.1);
    return layers;
}

// What the layers under the coat give back of one lamp.
vec3 shine_on_base(Layers layers, vec3 view, vec3 light, vec3 halfway, float under_sheen) {
    float lit = max(dot(layers.normal, light), 0.0);
    float weight = fresnel_weight(abs(dot(view, halfway)));
    vec3 fresnel = mix(layers.reflectance, vec3(layers.specular), weight);
    vec3 diffuse = layers.base * ((1.0 - layers.metal) * (1.0 - layers.transmission) * (1.0 - largest(fresnel)) * lit / PI);
    vec3 given = diffuse + mix(fresnel, mix(layers.base, vec3(1.0), weight), layers.metal) * specular_lobe(layers.normal, view, light, halfway, layers.roughness);
#if SHEEN
    given *= min(under_sheen, 1.0 - largest(layers.sheen) * albedos(lit, layers.sheen_roughness).z);
    given += layers.sheen * sheen_lobe(lit, abs(dot(layers.normal, view)), dot(layers.normal, halfway), layers.sheen_roughness);
#endif
    return given;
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
        vec3 given = shine_on_base(layers, view, light, halfway, under_sheen);
#if COAT
        given = mix(given, vec3(specular_lobe(layers.coat_normal, view, light, halfway, layers.coat_roughness)), coat);
#endif
        sum += given * power.rgb * (within * within * reach / squared);
    }
    return sum;
}

// Gives the light that leaves the surface, and the share of what is behind that it lets through.
vec3 shine(Layers layers, vec3 position, vec3 view, out vec3 through) {
    float seen = abs(dot(layers.normal, view));
    vec2 albedo = albedos(seen, layers.roughness).xy;
    vec3 of_dielectric = layers.reflectance * albedo.x + layers.specular * albedo.y;
    vec3 of_metal = layers.base * albedo.x + albedo.y;
    vec3 more_of_dielectric = scattered_again(layers.reflectance, layers.specular, of_dielectric, albedo);
    vec3 entering = layers.base * ((1.0 - layers.metal) * (1.0 - largest(of_dielectric + more_of_dielectric)));
    vec3 spread = mix(more_of_dielectric, scattered_again(layers.base, 1.0, of_metal, albedo), layers.metal) + entering * (1.0 - layers.transmission);
    vec3 around = irradiance(layers.normal);
    vec3 light = mix(of_dielectric, of_metal, layers.metal) * reflection(layers.normal, view, layers.roughness, layers.blur) + spread * around;
    float under_sheen = 1.0, coat = 0.0;
#if SHEEN
    vec3 sheen = layers.sheen * albedos(seen, layers.sheen_roughness).z;
    under_sheen = 1.0 - largest(sheen);
    light = light * under_sheen + sheen * around;
#endif
#if COAT
    coat = layers.coat * mix(0.04, 1.0, fresnel_weight(abs(dot(layers.coat_normal, view))));
    light = mix(light, reflection(layers.coat_normal, view, layers.coat_roughness, layers.blur), coat);
#endif
    light = light * layers.occlusion + layers.glow * (1.0 - coat);
#if LAMPS
    light += shine_lamps(layers, position, view, under_sheen, coat);
#endif
    through = entering * exp(-given_absorbance * layers.thickness) * (layers.transmission * under_sheen * (1.0 - coat));
    return light;
}

Coloring color_surface(Surface surface) {
    vec3 view = -unit(rays * vec3(PIXEL, 1.0), forward);
#if BACKDROP
    vec3 sky = environment_strength * read_chart(charts[0], equirectangular(-view));
    return Coloring(vec4(in_blend_space(tone_mapped(sky)), 1.0), surface.source1, vec3(0.0));
#else
    Layers layers = find_layers(surface, view);
    vec3 through;
    vec3 light = tone_mapped(shine(layers, surface.position, view, through));
    if (CUTOFF != 0 && layers.alpha < cutoff) {
        REJECT(FATE_CUTOFF);
    }
    vec3 color = in_blend_space(light);
#if TRANSMITS && ENCODE
    // Encoded values do not add as light does. This is right over black and over white.
    through = in_blend_space(light + through) - color;
#endif
    return Coloring(vec4(color, max(layers.alpha, solid) * tint.a), surface.source1, through);
#endif
}
