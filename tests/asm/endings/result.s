; RESULT ends the run with its operand, whatever the stack holds.
;exit 5
    PUSHC 1
    R.RESULT 5
    PUSHC 2
