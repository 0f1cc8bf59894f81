;exit 255
;stderr pops 2 values
    PUSHC 1
    S.ADD
