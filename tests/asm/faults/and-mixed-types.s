;exit 255
;stderr two Bools or two I32s
    R.AND $0 1 Bool(true)
