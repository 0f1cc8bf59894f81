;exit 255
;stderr return point
    PUSHC 1
    R.SNAPSHOT $0
    R.RESUME $0 1
