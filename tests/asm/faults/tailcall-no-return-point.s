;exit 255
;stderr return point
    PUSHC 1
    R.TAILCALL Lib(+) 0
