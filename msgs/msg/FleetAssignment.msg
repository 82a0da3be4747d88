# A target that has yet to be met, and who has it. A stuck robot has one that another has too.

FleetTarget target

# Empty: nobody.
string robot

# Another robot that happens to pass the target may meet it.
bool anyone
