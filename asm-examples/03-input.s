; Input and a decision: reads a name and a year, each on a line of its own.

    R.PRINT "What is your name? "
    R.READ String $0            ; READ takes a whole line, and makes a value of the type
    R.PRINT "In which year were you born? "
    R.READ I32 $1

    R.PRINT "\n"
    R.PRINT $0

; A leap year divides by 400, or else by 4 but not by 100.
    R.MOD $2 $1 400             ; the destination comes first: $2 = $1 % 400
    R.BRANCH.EQ $2 0 leap       ; compare, and jump to the label if they are equal
    R.MOD $2 $1 100
    R.BRANCH.EQ $2 0 common
    R.MOD $2 $1 4
    R.BRANCH.EQ $2 0 leap
common:
    R.PRINT ", you were not born in a leap year.\n"
    EXIT

leap:
    R.PRINT ", you were born in a leap year.\n"
