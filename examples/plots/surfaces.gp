# Lit, opaque surfaces from the quadrilaterals of an interface file.
set pm3d depthorder noborder
set style fill solid 1 noborder
set view equal xyz
set xyplane 0
set border 31 back
set grid xtics ytics lc rgb "#e4e7ea" lt 1 lw 1
unset key
unset colorbox

# How much of the light from `lamp` a piece with the gradient (x, y, z) gets, from -1 to 1.
light(x, y, z) = (lamp[1] * x + lamp[2] * y + lamp[3] * z) / sqrt(x**2 + y**2 + z**2)
set cbrange [-1:1]
paint(colour) = "set palette defined (-1 '#101820', 0.2 '" . word(colour, 1) . \
                "', 0.85 '" . word(colour, 2) . "', 1 '" . word(colour, 3) . "')"
blue = "#164a80 #3f8fe0 #b5d8fb"
orange = "#8a3d08 #f07c24 #ffd2ad"
silver = "#565c64 #aab1ba #e9ecef"
