<routes>
    <route id="straight" edges="approach main.1#0 exit"/>
    <route id="detour" edges="approach bypass exit"/>
    <flow id="car" route="straight" begin="0" end="60" period="6" departSpeed="max"/>
</routes>
