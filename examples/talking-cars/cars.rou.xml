<routes>
    <route id="straight" edges="approach main exit"/>
    <route id="detour" edges="approach bypass exit"/>
    <vehicle id="lorry" route="straight" depart="0">
        <stop lane="main_0" endPos="150" duration="150"/>
    </vehicle>
    <flow id="car" route="straight" begin="30" end="150" period="10" departSpeed="max"/>
</routes>
