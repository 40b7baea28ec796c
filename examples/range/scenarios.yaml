# Each scenario's name, and the fields that it changes.
interest down: {interest: minus 1%}
heavier mortality: {rating: times 110%}
