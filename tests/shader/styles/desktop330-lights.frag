#version 330 core
// uniform lights[0].place 0.2 0.3
// uniform lights[0].color 1 0.5 0
// uniform lights[1].place 0.8 0.6
// uniform lights[1].color 0 0.4 1
// uniform material.diffuse @second
// uniform material.reach 6
struct Light { vec2 place; vec3 color; };
struct Material { sampler2D diffuse; float reach; };
const int COUNT = 1 + 1;
uniform Light lights[COUNT];
uniform Material material;
in vec2 TexCoords;
out vec4 FragColor;
void main() {
    vec3 sum = vec3(0.0);
    for (int i = 0; i < COUNT; ++i) sum += lights[i].color / (1.0 + material.reach * distance(TexCoords, lights[i].place));
    FragColor = vec4(sum * texture(material.diffuse, TexCoords).rgb, 1.0);
}
