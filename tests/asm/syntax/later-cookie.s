; The spelling of later Cookie versions, in any letter case.
;exit 42

    pushc i32(50)
    PUSHC I32(9)
    SUB!
    CVT F32!
    cvt i32 ?
    MOVE $0, I32(1)
    ADD @ @ $0
    PUSHC BOOL(True)
    BRANCH! out
    POP
out:
    PUSHC I32(0)
    ADD @0 @1 @0
