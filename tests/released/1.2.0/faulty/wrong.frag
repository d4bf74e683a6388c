void main() { gl_FragColor = nothing; }
