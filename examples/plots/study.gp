# The mesh study of `case`.
array columns[4] = ["position", "angle", "curvature", "gradient"]
array titles[4] = ["position", "contact angle in degrees", "curvature", "|∇φ| − 1"]

eval canvas(1100, 780)
set multiplot title case_title(case) . ": largest errors at the contact point" font ",13"
unset key
do for [i = 1:4] {
    eval panel(0.08 + 0.49 * ((i - 1) % 2), i <= 2 ? 0.57 : 0.13, 0.4, 0.32)
    set title titles[i] offset 0, -0.5
    if (i == 4) { set key at screen 0.5, 0.06 center top horizontal maxrows 1 }
    error = columns[i]
    call "study-panel.gp" error
}
unset multiplot
