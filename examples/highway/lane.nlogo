; One lane with no overtaking, by the rules of Nagel and Schreckenberg.
; A patch is 5 m long and a tick is a second, so the limit is 90 km/h.

globals [
  speed-limit
  waiting      ; the ids of the cars that queue to enter
  leaving      ; the ids of those that left in the last tick
]

breed [ cars car ]
cars-own [ id speed ]

to setup
  clear-all
  set speed-limit 5
  set waiting range initial-cars
  set leaving []
  ask patches with [ pycor = 0 ] [ set pcolor gray ]
  reset-ticks
end

to arrive [ ids ]
  set waiting sentence waiting ids
end

to go
  admit-car
  ask cars [ choose-speed ]
  let finished cars with [ xcor + speed > max-pxcor ]
  set leaving [ id ] of finished
  ask finished [ die ]
  ask cars [ set xcor xcor + speed ]
  tick
end

to admit-car
  if empty? waiting or any? cars-on patch 0 0 [ stop ]
  create-cars 1 [
    set id first waiting
    set speed speed-limit
    set heading 90
  ]
  set waiting but-first waiting
end

to choose-speed
  let wanted min list (speed + 1) speed-limit
  set speed 0
  while [ speed < wanted and not any? cars-at (speed + 1) 0 ] [ set speed speed + 1 ]
  if speed > 0 and random-float 1 < dawdling [ set speed speed - 1 ]
end
@#$#@#$#@
GRAPHICS-WINDOW
10
100
1218
129
-1
-1
4.0
1
10
1
1
1
0
0
0
1
0
299
-2
2
1
1
1
ticks
30.0

BUTTON
10
10
90
43
NIL
setup
NIL
1
T
OBSERVER
NIL
NIL
NIL
NIL
1

BUTTON
100
10
180
43
NIL
go
T
1
T
OBSERVER
NIL
NIL
NIL
NIL
1

SLIDER
10
55
180
88
initial-cars
initial-cars
0
500
120.0
1
1
NIL
HORIZONTAL

SLIDER
190
55
360
88
dawdling
dawdling
0
1
0.25
0.05
1
NIL
HORIZONTAL

@#$#@#$#@
The first section of a ring road. Cars come in through `arrive` and go out in `leaving`.
@#$#@#$#@
@#$#@#$#@
NetLogo 6.4.0
@#$#@#$#@
@#$#@#$#@
@#$#@#$#@
@#$#@#$#@
@#$#@#$#@
@#$#@#$#@
0
@#$#@#$#@
