# Ours minus the paper's, cell by cell.
load "common.gp"
set terminal pngcairo size 1100, 860 font "sans,11"
set multiplot layout 2, 2 margins 0.07, 0.88, 0.07, 0.9 spacing 0.08, 0.13 \
    title "Our REGI minus the paper's (bold: beyond three of our standard errors)" font ",13"
set cbrange [-0.12:0.12]
set cbtics 0.04
set cblabel "ours − paper"
set colorbox user origin 0.9, 0.07 size 0.02, 0.83
set style fill solid 1 border lc rgb "white"
set border 0
set tics scale 0
unset grid
unset key
set xlabel "block size"
set ylabel "iterations"
place(list, value) = sum [i = 1:words(list)] (word(list, i) + 0 == value ? i : 0)
shown(excess, error) = sprintf(abs(excess) > 3 * error ? "{/:Bold %+.2f}" : "%+.2f", excess)
do for [table = 1:2] {
    name = word("l96_regi swm_regi", table)
    blocks = values(stored."/paper/".name.".csv", '1', 2)
    counts = values(stored."/paper/".name.".csv", '1', 3)
    set xrange [0.5:words(blocks) + 0.5]
    set yrange [words(counts) + 0.5:0.5]
    set xtics ("" 0)
    set ytics ("" 0)
    set for [i = 1:words(blocks)] xtics add (word(blocks, i) i)
    set for [i = 1:words(counts)] ytics add (word(counts, i) i)
    do for [start in "random chord"] {
        set title sprintf("Table %d, %s, %s start", table, table == 1 ? "Lorenz-96" : "shallow water", start)
        plot beside_paper(name, start) \
             using (place(blocks, $1)):(place(counts, $2)):(0.5):(0.5):($4 - $3) with boxxyerror lc palette, \
             "" using (abs($4 - $3) > 0.09 ? NaN : place(blocks, $1)):(place(counts, $2)):(shown($4 - $3, $5)) with labels, \
             "" using (abs($4 - $3) > 0.09 ? place(blocks, $1) : NaN):(place(counts, $2)):(shown($4 - $3, $5)) \
             with labels textcolor rgb "white"
    }
}
unset multiplot
