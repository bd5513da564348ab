# One error of `case`, named by ARG1, against the cells, with each scheme's mean observed order.
set format y "10^{%T}"
set grid lc rgb "#e4e7ea" lt 1 lw 1
set border 3
set xlabel "cells along x" offset 0, 0.5
errors(run) = data(case . "-" . run, "errors")

unset logscale
set autoscale
stats errors("paper") using (log(column("cells"))):(log(column(ARG1))) name "upwind" nooutput
stats errors("default") using (log(column("cells"))):(log(column(ARG1))) name "weno" nooutput
set logscale xy
set xtics 25, 2
unset mxtics
unset mytics
set xrange [exp(weno_min_x) / 1.2:exp(upwind_max_x) * 1.2]
# Falling curves leave this corner free.
set label 1 sprintf("order %.1f", -upwind_slope) at graph 0, 0 offset 1.5, 2 \
    textcolor rgb paper_colour front
set label 2 sprintf("order %.1f", -weno_slope) at graph 0, 0 offset 1.5, 1 \
    textcolor rgb default_colour front
set yrange [exp(weno_min_y) / 3:exp(upwind_max_y) * 4]
plot errors("paper") using "cells":ARG1 with linespoints lt 1 pt 7 ps 1 title paper_title, \
     errors("default") using "cells":ARG1 with linespoints lt 2 ps 1 title default_title
