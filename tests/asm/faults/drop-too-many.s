;exit 255
;stderr holds only 1
    PUSHC 1
    DROP 2
