#define R iResolution
void mainImage(out vec4 O,vec2 U){O-=O;for(float i=0.;i++<5.;)O+=.04/(.1+length(U/R.y-.7+.3*sin(i+vec2(0,11))))*(1.+cos(i+vec4(0,2,4,0)));}
