# Arguments: a field's file, and the step and the largest |phi| of the level sets drawn over it.
set view map
set contour
unset surface
set cntrparam levels incremental -ARG3, ARG2, ARG3 + 1e-9
set table $levels
splot ARG1 using 1:2:3 with lines
set cntrparam levels discrete 0
set table $zero
splot ARG1 using 1:2:3 with lines
unset table

set datafile nocolumnheaders
plot ARG1 skip 1 using 1:2:(shade($3, $4)) with image notitle, \
     $levels using 1:2 "%lf %lf" with lines lc rgb "#70767e" lw 0.7 notitle, \
     $zero using 1:2 "%lf %lf" with lines lc rgb "black" lw 2.2 notitle
set datafile columnheaders
