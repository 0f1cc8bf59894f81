;exit 255
;stderr -1
    R.VECTOR $0 1
    R.VECTOR.SET $0 -1 0
