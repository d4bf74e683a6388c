// uniform uSampler @first
// uniform uTint 1 0.5 0.25 0.75
precision highp float;
varying highp vec2 vTextureCoord;
uniform sampler2D uSampler;
uniform vec4 uTint;
void main(void) { gl_FragColor = texture2D(uSampler, vTextureCoord) * uTint; }
