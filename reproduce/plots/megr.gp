# Growth rate against time: random starts on the left, chords on the right, a row per block size.
# Expects `file`, `heading`, `first` (the first time to show) and `drawn` (a condition on the rows).
drawn = words(values(file, '$2 > 0 && '.drawn, 2)) > 0 ? '$2 > 0 && '.drawn : '$2 > 0'
blocks = values(file, drawn, 2)
counts = values(file, drawn, 3)
height = 170.0 + 250 * words(blocks)
set terminal pngcairo size 1200, height font "sans,11"
set multiplot layout words(blocks), 2 columnsfirst margins 0.065, 0.985, 110 / height, 1 - 90 / height \
    spacing 0.05, 68 / height title heading."\n{/*0.85 Bands are two standard errors}" font ",13"
stats rows(file, '$4 >= '.first) using 5 nooutput
set yrange [STATS_min - 0.06 * (STATS_max - STATS_min) : STATS_max + 0.06 * (STATS_max - STATS_min)]
set xrange [0:2]
set style fill transparent solid 0.2 noborder
set arrow from 0.2, graph 0 to 0.2, graph 1 nohead dt 3 lc rgb "#444444"
curve(condition) = rows(file, '$4 >= '.first.' && '.condition)
cell(i) = curve(sprintf('$1 == "%s" && $2 == %s && $3 == %s', start, block, word(counts, i)))
panel = 0
do for [start in "random chord"] {
    do for [block in blocks] {
        panel = panel + 1
        set title letter(panel).start." start, block size ".block offset 0, -0.6
        set xlabel (panel % words(blocks) == 0 ? "time (the window ends at the dotted line)" : "")
        set ylabel (start eq "random" ? "MEGR per unit time" : "")
        if (panel == 1) {
            set key at screen 0.5, 12 / height center bottom vertical maxrows 1 width 1
        } else {
            unset key
        }
        plot curve('$1 == "eim"') using 4:($5 - 2 * $6):($5 + 2 * $6) with filledcurves lc rgb "black" notitle, \
             for [i = 1:words(counts)] cell(i) using 4:($5 - 2 * $6):($5 + 2 * $6) with filledcurves lt i notitle, \
             curve('$1 == "eim"') using 4:5 with lines lw 2.5 lc rgb "black" title "EIM-SV", \
             for [i = 1:words(counts)] cell(i) using 4:5 with linespoints lt i lw 1.5 pointinterval 6 ps 0.8 \
             title word(counts, i).(word(counts, i) eq "1" ? " iteration" : " iterations")
    }
}
unset multiplot
