; Two loops, one inside the other, print a multiplication table.
;
; $0 is the row, $1 the column and $2 their product.

.equ SIZE 6                     ; a name for an integer; it is no instruction

    R.MOVE $0 1
row:
    R.MOVE $1 1
column:
    R.MUL $2 $0 $1
    R.BRANCH.GE $2 10 wide      ; a product of one digit gets one more space
    R.PRINT " "
wide:
    R.PRINT " "
    R.PRINT $2
    R.ADD $1 $1 1
    R.BRANCH.LE $1 SIZE column  ; a loop is a jump backwards

    R.PRINT "\n"
    R.ADD $0 $0 1
    R.BRANCH.LE $0 SIZE row
