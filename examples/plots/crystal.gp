# Ice around a cold pipe, beside the exact solution.
history = data("crystal", "history")
cells = data("crystal", "cells")
stats history using "exact" nooutput
last = STATS_max
stats cells using "x" nooutput
h = 2 * STATS_min
eval canvas(1300, 460)
set multiplot title "Ice grows around a cold pipe" font ",13"

eval panel(0.05, 0.14, 0.25, 0.25 * 1300 / 460)
set title "temperature at t = 4; exact fronts at t = 1, 4" offset 0, -0.5
set xlabel "x" offset 0, 0.5
set ylabel "y" offset 1, 0
set xrange [0:2.5]
set yrange [0:2.5]
set cbrange [-1.2:0]
set palette defined (0 "#0b3a6b", 1 default_colour, 2 "#c9dff4")
plot cells using "x":"y":(column("phi") < 0 ? column("temperature") : NaN) with image notitle, \
     for [r = 0:1] [a = 0:pi / 2] "+" using ((r ? last : 1) * cos(a)):((r ? last : 1) * sin(a)) \
         with lines lt 3 notitle

unset ylabel
set autoscale
eval panel(0.42, 0.14, 0.24, 0.25 * 1300 / 460)
set title "radius"
set xlabel "t"
set key left top
plot history using "t":"exact" smooth mcsplines with lines lt 3 title "exact", \
     history using "t":((column("least") + column("greatest")) / 2) with points lt 2 ps 1.2 \
         title "computed"

eval panel(0.74, 0.14, 0.24, 0.25 * 1300 / 460)
set title "error all around the front, in cells"
set yrange [-0.05:0.05]
set xzeroaxis lt 4
plot history using "t":((column("least") - column("exact")) / h):\
         ((column("greatest") - column("exact")) / h) \
         with filledcurves fc rgb default_colour fs solid 0.5 notitle
unset multiplot
