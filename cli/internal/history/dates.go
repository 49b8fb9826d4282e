package history

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var dateLayouts = func() (layouts []string) {
	for _, day := range []string{
		"2006-1-2T", "2006-1-2 ", "2006-1-2_", "2006/1/2 ", "", "1/2/2006 ", "1/2/06 ", "2.1.2006 ",
		"2-Jan-2006 ", "2/Jan/2006:", "2 Jan 2006 ", "Mon, 2 Jan 2006 ", "Jan 2, 2006 ", "Jan _2 ",
	} {
		for _, hour := range []string{"15:04:05", "3:04:05 PM", "15:04", "3:04 PM"} {
			for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " Z0700 MST", " MST"} {
				layouts = append(layouts, day+hour+zone)
			}
		}
	}
	return append(layouts, "2006-1-2", "20060102T150405Z0700", time.ANSIC, time.UnixDate)
}()

var dayOrMonthFirst = regexp.MustCompile(`^(\d\d?)[/-](\d\d?)[/-](\d+)`)

func (c *clock) parseDate(text string) (instant, string) {
	text, _, _ = strings.Cut(strings.ToUpper(text), " M=") // Go prints a second clock there
	text = c.slashed.monthInFront(text)
	t, err := time.ParseInLocation(c.layout, text, time.UTC)
	for i := 0; err != nil && i < len(dateLayouts); i++ {
		c.layout = dateLayouts[i]
		t, err = time.ParseInLocation(c.layout, text, time.UTC)
	}
	kind := aLocalDate
	switch zone, _ := t.Zone(); {
	case err != nil:
		return instant{}, ""
	case strings.HasPrefix(c.layout, "15") || strings.HasPrefix(c.layout, "3"):
		kind = aTimeOfDay
	case strings.HasPrefix(c.layout, "1/") && strings.ContainsAny(c.layout, "ZS"):
		return instant{}, "" // a zone would move it to another day before it is settled
	case strings.HasPrefix(c.layout, "1/"):
		kind = "a date with the year last"
	case strings.Contains(c.layout, "Z07") || strings.Contains(c.layout, "MST") && (zone == "UTC" || zone == "GMT"):
		kind = aZonedDate
	case strings.Contains(c.layout, "MST"):
		kind = "a date in the zone " + show([]byte(zone))
	}
	return instant{t.Unix(), uint64(t.Nanosecond()) * (partsInAWhole / 1e9)}, kind
}

// slashedDates is what a file's dates such as 1/2/2024 say about which number is
// the month. Each is first read with the month in front, if it can be.
type slashedDates struct {
	first, other         string // two different days
	dayFirst, monthFirst bool
}

// monthInFront notes a date, and respells it.
func (d *slashedDates) monthInFront(text string) string {
	found := dayOrMonthFirst.FindStringSubmatch(text)
	if found == nil {
		return text
	}
	if d.first = cmp.Or(d.first, found[0]); found[0] != d.first {
		d.other = found[0]
	}
	a, _ := strconv.Atoi(found[1])
	b, _ := strconv.Atoi(found[2])
	if d.dayFirst, d.monthFirst = d.dayFirst || a > 12, d.monthFirst || b > 12; a > 12 {
		a, b = b, a
	}
	return fmt.Sprintf("%d/%d/%s%s", a, b, found[3], text[len(found[0]):])
}

// settleDates mends the dates that had the day in front. Within one day it does
// not matter, and otherwise a number over 12 has to tell.
func (c *clock) settleDates(events uint32) {
	switch d := c.slashed; {
	case d.other == "" || c.problem != nil:
	case d.dayFirst == d.monthFirst:
		c.problem = fmt.Errorf("%s has the dates %s and %s, with the day or the month first; write them as year-month-day", c.name(), d.first, d.other)
	case d.dayFirst:
		for i := range events {
			if t := time.Unix(c.whole.get(i), 0).UTC(); c.has(i) && t.Day() <= 12 {
				c.whole.set(i, time.Date(t.Year(), time.Month(t.Day()), int(t.Month()), t.Hour(), t.Minute(), t.Second(), 0, time.UTC).Unix())
			}
		}
	}
}
