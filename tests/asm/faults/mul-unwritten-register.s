;exit 255
;stderr Void
    R.MUL $0 $1 2
