load "common.gp"
set terminal pngcairo size 1260, 440 font "sans,12"
file = tables."/idea.csv"
vector(name) = rows(file, '$1 == "'.name.'"')
stats vector("fast") using 2:(abs($4)) nooutput
set multiplot title "Two changes of the same size to one state of Lorenz-96, and what becomes of them" font ",14"
set tmargin at screen 0.8
set bmargin at screen 0.16
set xlabel "forecast time"
set ylabel "grid point"
set cbrange [-STATS_max_y:STATS_max_y]
set autoscale fix
set xtics 0.2
unset grid
unset key
set border 15
do for [panel = 1:2] {
    set lmargin at screen 0.055 + 0.265 * (panel - 1)
    set rmargin at screen 0.295 + 0.265 * (panel - 1)
    set title (panel == 1 ? "a random change" : "wingbeat's, from 24 forecasts")
    if (panel == 1) { unset colorbox } else { set colorbox; unset ylabel; set format y "" }
    set cblabel "change in the forecast" offset 1, 0
    plot vector(word("random fast", panel)) using 2:3:4 with image pixels
}
set lmargin at screen 0.72
set rmargin at screen 0.98
set border 3
set grid
set format y
set yrange [0:*]
set autoscale ymax
set title "size of the change"
set ylabel "times the initial size"
set key top left
size_of(name) = rows(file, '$1 == "'.name.'" && $3 == 0')
plot size_of("fast") using 2:5 with lines lt 2 lw 3 title "wingbeat's", \
     size_of("random") using 2:5 with lines lt 1 lw 3 dt 2 title "random"
unset multiplot
