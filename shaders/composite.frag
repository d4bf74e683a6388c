// The last step of weighted transparency: the average colour, as opaque as all layers together.
void main() {
    vec4 sums = FETCH(first); // alpha is the share of the background that still shows
    float weights = FETCH(second).r;
    result = vec4(weights > 0.0 ? sums.rgb / weights : vec3(0.0), 1.0 - sums.a);
}
