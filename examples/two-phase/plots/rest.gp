# The drop at rest: the spurious flow dies away.
history = file("rest", "history")
eval canvas(1100, 460)
set multiplot title "Drop at rest" font ",13"
set xlabel "t" offset 0, 0.5

eval panel(0.58, 0.13, 0.39, 0.7)
set title "relative change of volume" offset 0, -0.5
plot history using "t":"volume_change" with lines lt 2

eval panel(0.08, 0.13, 0.39, 0.7)
set title "capillary number of the spurious flow"
set logscale y
set format y "10^{%L}"
plot history every ::1 using "t":"capillary_number" with lines lt 2
unset multiplot
