;exit 255
;stderr $3 holds I32(1)
    R.MOVE $3 1
    R.MOVE $0 [$3+1]
