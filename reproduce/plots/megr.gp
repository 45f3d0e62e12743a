# Growth rate against time: random starts on the left, chords on the right, a row per block size.
# Expects `file`, `heading`, and `first`: the first time to show.
blocks = values(file, '$2 > 0', 2)
counts = values(file, '$2 > 0', 3)
set terminal pngcairo size 1200, 110 + 290 * words(blocks) font "sans,11"
set multiplot layout words(blocks), 2 columnsfirst title heading font ",13"
stats rows(file, '$4 >= '.first) using 5 nooutput
set yrange [STATS_min - 0.04 * (STATS_max - STATS_min) : STATS_max + 0.25 * (STATS_max - STATS_min)]
set xrange [0:2]
set xlabel "time (the window ends at the dotted line)"
set ylabel "MEGR per unit time"
set arrow from 0.2, graph 0 to 0.2, graph 1 nohead dt 3 lc rgb "#444444"
set key top right maxrows 3 samplen 3
shown(when, rate) = when >= real(first) ? rate : NaN
panel = 0
do for [start in "random chord"] {
    do for [block in blocks] {
        panel = panel + 1
        set title letter(panel).start." start, block size ".block
        plot rows(file, '$1 == "eim"') using 4:(shown($4, $5)) with lines lw 3 lc rgb "black" title "EIM-SV", \
             for [i = 1:words(counts)] \
             rows(file, sprintf('$1 == "%s" && $2 == %s && $3 == %s', start, block, word(counts, i))) \
             using 4:(shown($4, $5)) with linespoints lt i lw 1.5 pointinterval 6 ps 0.8 \
             title word(counts, i).(word(counts, i) eq "1" ? " iteration" : " iterations")
    }
}
unset multiplot
