;exit 255
;stderr needs a return point
    PUSHC 1
    RET
