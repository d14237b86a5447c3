package page

import (
	"slices"
	"strconv"
)

// atlas is the pictures of the user's files, by their numbers in the article.
type atlas []Picture

// spot is an element in one picture.
type spot struct {
	picture int
	id      string
}

// MarshalText gives the key under which the script knows the element's shape.
func (s spot) MarshalText() ([]byte, error) { return []byte(strconv.Itoa(s.picture) + "/" + s.id), nil }

func (p Picture) draws(id string) bool {
	_, isShape := p.Boxes[id]
	return isShape || len(p.Lines[id]) > 1
}

// find lists where some elements are drawn, each spot once.
func (pictures atlas) find(refs ...Ref) []spot {
	spots := []spot{}
	listed := map[spot]bool{}
	for _, ref := range refs {
		for _, s := range pictures.findOne(ref) {
			if !listed[s] {
				listed[s] = true
				spots = append(spots, s)
			}
		}
	}
	return spots
}

// findOne lists where an element is drawn or, if that is nowhere, where its nearest owner is.
func (pictures atlas) findOne(ref Ref) (spots []spot) {
	var tried []string
	for id := ref.ID; id != "" && len(spots) == 0 && !slices.Contains(tried, id); {
		tried = append(tried, id)
		owner := ""
		for number, picture := range pictures {
			if ref.File != "" && ref.File != picture.File {
				continue
			}
			if picture.draws(id) {
				spots = append(spots, spot{number, id})
			}
			if owner == "" {
				owner = picture.Owners[id]
			}
		}
		id = owner
	}
	return spots
}

// draws tells whether the element itself is in one of the pictures.
func (pictures atlas) draws(ref Ref) bool {
	return slices.ContainsFunc(pictures.findOne(ref), func(s spot) bool { return s.id == ref.ID })
}
