(import (scheme base))
(display 1)
;exit 255
;stderr (scheme write)
