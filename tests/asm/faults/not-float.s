;exit 255
;stderr NOT needs
    R.NOT $0 F32(1)
