;exit 255
;stderr needs a box
    R.UNBOX $0 57
