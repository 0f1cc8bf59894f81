; Closures: procedures that carry values with them. In Scheme, this program is
;
;     (define (make-counter step)
;       (let ((total 0))
;         (lambda () (set! total (+ total step)) total)))
;
; DCALL calls a procedure that is a value. Its arguments are in $0 and up, it finds itself in $15,
; and it leaves its result in $0.

    R.MOVE $0 1
    CALL make_counter
    PUSHR $0                    ; [$fp+1] counts in ones
    R.MOVE $0 10
    CALL make_counter
    PUSHR $0                    ; [$fp+2] counts in tens, with the same code but a total of its own

again:
    R.DCALL [$fp+1] 0           ; 0 is the number of arguments
    R.PRINT $0
    R.PRINT " "
    R.DCALL [$fp+2] 0
    R.PRINT $0
    R.PRINT "\n"
    R.BRANCH.LT $0 30 again
    DROP 2
    EXIT

; Takes the step in $0, and gives a new counter in $0.
make_counter:
    R.BOX $1 0                  ; a closure copies what it captures, so a variable that changes goes in a box
    R.CLOSURE $0 $0 $1 count    ; captures the step and the box; its code is at `count`
    RET

count:
    ARGS 0                      ; faults if a caller gives any arguments
    R.CAPTURED $1 $15 0         ; the step
    R.CAPTURED $2 $15 1         ; the box
    R.UNBOX $0 $2
    R.ADD $0 $0 $1
    R.SETBOX $2 $0
    RET
