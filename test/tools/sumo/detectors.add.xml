<additional>
    <inductionLoop id="gate" lane="approach_0" pos="300" period="1000" file="NUL"/>
    <laneAreaDetector id="queue" lane="main.1#0_0" pos="300" endPos="399" period="1000" file="NUL"/>
    <entryExitDetector id="zone" period="1000" file="NUL">
        <detEntry lane="approach_0" pos="100"/>
        <detExit lane="approach_0" pos="200"/>
    </entryExitDetector>
    <tlLogic id="merge" type="static" programID="quick" offset="0">
        <phase duration="8" state="Gr"/>
        <phase duration="3" state="yr"/>
        <phase duration="8" state="rG"/>
        <phase duration="3" state="ry"/>
    </tlLogic>
</additional>
