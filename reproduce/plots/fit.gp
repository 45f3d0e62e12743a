# Our REGI against the paper's. Expects `name` and `heading`.
set terminal pngcairo size 640, 640 font "sans,11"
set title heading
set xlabel "REGI in the paper"
set ylabel "our REGI, with two standard errors"
set xrange [-0.05:1.05]
set yrange [-0.05:1.05]
set size square
set key top left
plot x lc rgb "#777777" dt 2 title "equal", \
     beside_paper(name, "random") using 3:4:(2 * $5) with yerrorbars lt 1 lw 1 ps 0.7 title "random start", \
     beside_paper(name, "chord") using 3:4:(2 * $5) with yerrorbars lt 2 lw 1 ps 0.9 title "chord start"
