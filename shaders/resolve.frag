#if AS_VIEWED
// Viewers lay a PNG over a page in encoded values. Where a solid shape meets a shadow within a
// pixel, the mean in linear light would look brighter than both. This is the mean that they show.
vec3 mean_as_viewed(float mean_alpha) {
    vec3 sum = vec3(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 one = texelFetch(first, ivec2(gl_FragCoord.xy), i);
        sum += one.a > 0.0 ? one.a * pow(max(one.rgb / one.a, 0.0), vec3(1.0 / 2.2)) : vec3(0.0);
    }
    return mean_alpha * pow(sum / (float(SAMPLES) * mean_alpha), vec3(2.2));
}
#endif

// The sum that Mesa's blit makes, in its order.
void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        sum += texelFetch(first, ivec2(gl_FragCoord.xy), i);
    }
    result = sum * (1.0 / float(SAMPLES));
#if AS_VIEWED
    result.rgb = result.a > 0.0 && result.a < 0.999 ? mean_as_viewed(result.a) : result.rgb;
#endif
}
