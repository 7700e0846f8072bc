<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="0.00,-110.00,1000.00,0.00" origBoundary="0.00,-110.00,1000.00,0.00" projParameter="!"/>

    <edge id="approach" from="west" to="fork" priority="-1">
        <lane id="approach_0" index="0" speed="14.00" length="500.00" shape="0.00,-1.60 497.20,-1.60"/>
    </edge>
    <edge id="bypass" from="fork" to="merge" priority="-1" shape="500.00,0.00 620.00,-110.00 780.00,-110.00 900.00,0.00">
        <lane id="bypass_0" index="0" speed="14.00" length="485.58" shape="503.56,-5.43 619.38,-111.60 780.62,-111.60 896.44,-5.43"/>
    </edge>
    <edge id="exit" from="merge" to="east" priority="-1">
        <lane id="exit_0" index="0" speed="14.00" length="100.00" shape="902.80,-1.60 1000.00,-1.60"/>
    </edge>
    <edge id="main.1#0" from="fork" to="merge" priority="-1">
        <lane id="main.1#0_0" index="0" speed="14.00" length="400.00" shape="505.05,-1.60 894.95,-1.60"/>
    </edge>

    <tlLogic id="merge" type="static" programID="0" offset="0">
        <phase duration="42" state="Gr"/>
        <phase duration="3"  state="yr"/>
        <phase duration="42" state="rG"/>
        <phase duration="3"  state="ry"/>
    </tlLogic>

    <junction id="east" type="dead_end" x="1000.00" y="0.00" incLanes="exit_0" intLanes="" shape="1000.00,-3.20 1000.00,0.00"/>
    <junction id="fork" type="priority" x="500.00" y="0.00" incLanes="approach_0" intLanes="" shape="505.05,0.00 505.05,-3.20 504.31,-3.32 504.17,-3.46 504.17,-3.67 504.33,-3.93 504.64,-4.25 502.48,-6.61 500.78,-4.78 500.15,-4.11 499.45,-3.61 498.52,-3.31 497.20,-3.20 497.20,0.00">
        <request index="0" response="00" foes="00"/>
        <request index="1" response="00" foes="00"/>
    </junction>
    <junction id="merge" type="traffic_light" x="900.00" y="0.00" incLanes="bypass_0 main.1#0_0" intLanes="" shape="902.80,0.00 902.80,-3.20 900.55,-3.61 899.85,-4.11 899.22,-4.78 898.50,-5.62 897.52,-6.61 895.36,-4.25 895.83,-3.67 895.83,-3.46 895.69,-3.32 895.40,-3.23 894.95,-3.20 894.95,0.00">
        <request index="0" response="00" foes="10"/>
        <request index="1" response="01" foes="01"/>
    </junction>
    <junction id="west" type="dead_end" x="0.00" y="0.00" incLanes="" intLanes="" shape="0.00,0.00 0.00,-3.20"/>

    <connection from="approach" to="bypass" fromLane="0" toLane="0" dir="R" state="M"/>
    <connection from="approach" to="main.1#0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="bypass" to="exit" fromLane="0" toLane="0" tl="merge" linkIndex="0" dir="s" state="O"/>
    <connection from="main.1#0" to="exit" fromLane="0" toLane="0" tl="merge" linkIndex="1" dir="s" state="o"/>

</net>
