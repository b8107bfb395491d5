"""Does an ordinary slip in the inputs end in a refusal or a caution that names the right data?"""
