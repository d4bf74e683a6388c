// uniform iChannel1 @first
// uniform iMouse 12 6 0 0
void mainImage(out vec4 c, in vec2 f) {
    c = texture(iChannel1, (f + iMouse.xy) / iChannelResolution[1].xy / 6.0);
    c.b = float(iFrame) / 200.0 + iTimeDelta;
}
