# A target that a tour does not meet.

# The target's id.
string target

# A clause that reads on from the id: "is never in free space".
string reason
