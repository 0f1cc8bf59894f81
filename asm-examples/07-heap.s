; Data in the heap: a vector to sieve primes in, and a list to collect them.
;
; A register holds only a reference to such an object. Nothing is freed by hand: the collector takes
; back whatever the program can no longer reach.

.equ LIMIT 50

; $0 is a vector that says of each number whether it may still be prime.
    R.MAKE Vector $0 LIMIT Bool(true)
    R.MOVE $1 2
sieve:
    R.MUL $2 $1 $1              ; cross out the multiples of $1, from its square up
    R.BRANCH.GE $2 LIMIT sieved
cross_out:
    R.VECTOR.SET $0 $2 Bool(false)
    R.ADD $2 $2 $1
    R.BRANCH.LT $2 LIMIT cross_out
    R.ADD $1 $1 1
    JUMP sieve

; A list is Nil, or a pair of an item and a list. It grows at the front, so count down.
sieved:
    R.MOVE $3 Nil
    R.MOVE $1 I32(LIMIT - 1)
collect:
    R.VECTOR.REF @ $0 $1
    S.BRANCHON Bool(false) skip
    R.CONS $3 $1 $3
skip:
    R.SUB $1 $1 1
    R.BRANCH.GE $1 2 collect

    R.PRINT $3
    R.PRINT "\n"

; Walk the list: CAR is a pair's item, and CDR is the rest.
    R.MOVE $4 0
add:
    R.CAR @ $3
    R.ADD $4 $4 @               ; as a source, `@` pops
    R.CDR $3 $3
    R.BRANCH.IS Pair $3 add

    R.PRINT "Their sum is "
    R.PRINT $4
    R.PRINT ".\n"
