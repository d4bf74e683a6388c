// The sum that Mesa's blit makes, in its order.
void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        sum += texelFetch(first, ivec2(gl_FragCoord.xy), i);
    }
    result = sum * 0.25;
}
