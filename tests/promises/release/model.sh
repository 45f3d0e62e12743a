#!/bin/sh
# A weighted shift with the singular values 4, 2, 1 and 0.5. From a unit vector, every number in
# block Arnoldi is then exact, so each CPU asks for the same forecasts.
echo "$WINGBEAT_RUN" >>"$CALLS"
[ "$WINGBEAT_RUN" != "${FAIL_AT:-}" ] || exit 1
awk '{x[NR] = $1} END {printf "%.17g\n%.17g\n%.17g\n%.17g\n", x[4] / 2, x[1], 4 * x[2], 2 * x[3]}' \
    "$1" >"$2"
