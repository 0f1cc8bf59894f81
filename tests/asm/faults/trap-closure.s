;exit 255
;stderr DCALL
here: R.TRAP $0 Proc(here)
