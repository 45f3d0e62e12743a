load "common.gp"
set terminal pngcairo size 720, 520 font "sans,11"
file = tables."/trajectory.csv"
at(before, column) = real(system(select(file, '$1 == '.before)." | cut -d, -f".column))
set title "Chords span 2 time steps and lie 15 steps apart (Lorenz-96)"
set xlabel "first variable"
set ylabel "second variable"
set offsets graph 0.15, graph 0.15, graph 0.25, graph 0.1
set key top right
do for [k = 0:2] {
    set arrow from at(15 * k + 2, 2), at(15 * k + 2, 3) to at(15 * k, 2), at(15 * k, 3) \
        filled size screen 0.018, 25 fixed lt 2 lw 3 front
    set label sprintf("v_%d", k + 1) at at(15 * k + 1, 2), at(15 * k + 1, 3) offset -3.4, (k == 1 ? -0.4 : 0.9) \
        font ",14" front
}
plot rows(file, '1') using 2:3 with linespoints lt 1 dt 2 ps 0.5 title "past trajectory", \
     keyentry with vectors filled lt 2 lw 3 title "chord", \
     rows(file, '$1 == 0') using 2:3 with points pt 6 ps 2.5 lw 2 lc rgb "black" title "state x_0"
