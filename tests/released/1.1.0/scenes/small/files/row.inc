for x in -2..2
  quad at (x / 2) $y random(-.2 .2) size .7 .7 rotate 0 (x * 20) 0 color (.5 + x / 4) random(0 1) .5 .6
end
