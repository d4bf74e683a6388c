// Clear where a surface faces the eye, and bright where it turns away.
varying vec3 vNormal, vPosition;
uniform vec3 eye, glow;

void main() {
    float facing = abs(dot(normalize(vNormal), normalize(eye - vPosition)));
    gl_FragColor = vec4(glow, 0.06 + 0.9 * pow(max(1.0 - facing, 0.0), 2.5));
}
