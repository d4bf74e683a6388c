executable('floor', 'floor.c', c_args: strict_warnings, dependencies: core)

stock_stb = static_library('stock_stb', 'stock_stb.c', c_args: '-w', dependencies: headers)
executable('plain', 'plain.c', c_args: strict_warnings, dependencies: core, link_with: stock_stb)
bare = executable('bare', 'bare.c', c_args: strict_warnings, dependencies: core)
