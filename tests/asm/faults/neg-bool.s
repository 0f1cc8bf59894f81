;exit 255
;stderr Bool(true)
    R.NEG $0 Bool(true)
