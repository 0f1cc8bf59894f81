; Numbers of any size. ADD and MUL wrap around at 32 bits, but the NUM. instructions never lose a digit.

; 25 factorial, in $1 with MUL and in $2 with NUM.MUL.
    R.MOVE $0 1
    R.MOVE $1 1
    R.MOVE $2 1
factorial:
    R.MUL $1 $1 $0
    R.NUM.MUL $2 $2 $0
    R.ADD $0 $0 1
    R.BRANCH.LE $0 25 factorial

    R.PRINT "25! with MUL:     "
    R.PRINT $1
    R.PRINT "\n25! with NUM.MUL: "
    R.PRINT $2

; Dividing exact numbers gives a ratio: 1/1 + 1/2 + ... + 1/20.
    R.MOVE $0 1
    R.MOVE $1 0
harmonic:
    R.NUM.DIV @ 1 $0
    R.NUM.ADD $1 $1 @
    R.ADD $0 $0 1
    R.BRANCH.LE $0 20 harmonic

    R.PRINT "\nThe sum is "
    R.PRINT $1
    R.PRINT ", or about "
    R.NUM.INEXACT @ $1
    S.PRINT

; TRAP calls a procedure of Scheme's library. `Datum(...)` spells any Scheme constant.
    R.PRINT "\nThe square root of 16/9 is "
    R.TRAP @ Lib(sqrt) Datum(16/9)
    S.PRINT
    R.PRINT "\n"
