# Lit, opaque surfaces from the quadrilaterals of an interface file.
set pm3d depthorder noborder lighting primary 0.55 specular 0.15
set style fill solid 1 noborder
set view equal xyz
set xyplane 0
set border 31 back
set grid xtics ytics lc rgb "#e4e7ea" lt 1 lw 1
unset key
unset colorbox
