# The oscillating drop, with a grid line at each period of linear theory.
history = file(case, "history")
period = case eq "sphere" ? 8.232 : 9.508
eval canvas(1100, 640)
set multiplot title "Oscillating water " . (case eq "sphere" ? "sphere" : "cylinder") . \
    "; the grid lines are one period of linear theory apart" font ",13"
set xtics period format "%.1f"
set autoscale xfixmax
set xlabel "t in ms" offset 0, 0.5

eval panel(0.07, 0.47, 0.9, 0.4)
set title "elongation (a² − b²) / (a² + b²)" offset 0, -0.5
plot history using (1000 * column("t")):"elongation" with lines lt 2

eval panel(0.07, 0.1, 0.9, 0.21)
set title "relative change of volume"
set ytics 1e-9
plot [][-1e-9:1e-9] history using (1000 * column("t")):"volume_change" with lines lt 2
unset multiplot
