;exit 255
;stderr area.tiny:12
    .file "area.tiny"
    .line 12
    R.DIV $0 1 0
