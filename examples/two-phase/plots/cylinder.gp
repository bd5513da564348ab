# A drop settles on a cylinder at three angles, against the exact shapes of its area.
array angles[3] = [45, 90, 135]
run(i) = sprintf("cylinder-%d", angles[i])
theta(i) = angles[i] * pi / 180
big = 0.25
x0 = 0.628
y0 = 0.385

# As in cases/cylinder.c: a disc of radius r that meets the cylinder at the angle t.
apart(r, t) = sqrt(r**2 + big**2 - 2 * r * big * cos(t))
covered(r, t) = atan2(r * sin(t), big - r * cos(t))
area(r, t) = r**2 * (t + covered(r, t)) - big**2 * covered(r, t) + r * big * sin(t)
first_area = area(0.25, 2 * asin(0.287 / 0.5))
search(t, low, high) = high - low < 1e-9 ? low : area((low + high) / 2, t) < first_area ? \
    search(t, (low + high) / 2, high) : search(t, low, (low + high) / 2)

eval canvas(1200, 500)
set multiplot title "A drop on a cylinder: the start (grey), the end (blue) and the exact shape (dashed)" \
    font ",13"
eval pictures
do for [i = 1:3] {
    eval panel(0.02 + 0.325 * (i - 1), 0.04, 0.31, 0.8)
    set title sprintf("%d°", angles[i]) offset 0, -0.8
    r = search(theta(i), 0.0, 1.0)
    half = theta(i) + covered(r, theta(i))
    # The drop is free to move around the cylinder, and the exact shape goes with it.
    stats file(run(i), "history") using (turn = atan2(column("centroid_x") - x0, column("centroid") - y0)) nooutput
    shape = file(run(i), "interface")
    set object 1 circle at x0, y0 size big front fillcolor rgb "#d5d9de" fillstyle solid border lt 4
    plot [x0 - 0.45:x0 + 0.45][0.1:1.068] \
        shape using "x":(column("t") == 0 ? column("y") : NaN) with lines lt 4, \
        shape using "x":(column("t") > 0 ? column("y") : NaN) with lines lt 2 lw 3, \
        [s = -1:1] "+" using (x0 + apart(r, theta(i)) * sin(turn) + r * sin(turn + s * half)): \
            (y0 + apart(r, theta(i)) * cos(turn) + r * cos(turn + s * half)) with lines lt 1 dt 2
}
unset multiplot
