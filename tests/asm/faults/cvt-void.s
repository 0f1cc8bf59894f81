;exit 255
;stderr cannot convert Void
    R.CVT I32 $0 Void
